"""The library's version, which the build reads from here."""

VERSION = "0.3.0"
