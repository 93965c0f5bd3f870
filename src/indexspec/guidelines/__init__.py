"""One package per guideline, each exporting its `Guideline` subclass as `GUIDELINE`."""
