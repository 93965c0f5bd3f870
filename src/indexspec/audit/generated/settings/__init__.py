"""What each guideline adds to a scenario."""

from collections.abc import Mapping

from indexspec.audit.generated.settings.armada import ArmadaSetting
from indexspec.audit.generated.settings.base import Setting
from indexspec.audit.generated.settings.defense_7 import Defense7Setting
from indexspec.audit.generated.settings.dillon import DillonSetting
from indexspec.audit.generated.settings.funds import FundsSetting
from indexspec.audit.generated.settings.motif import MotifSetting

SETTINGS: Mapping[str, Setting] = {
    "alt-funds-vt": FundsSetting(),
    "armada-reit": ArmadaSetting(),
    "defense-7-er": Defense7Setting(),
    "dillon-valuation": DillonSetting(),
    "motif-defense": MotifSetting(),
}
