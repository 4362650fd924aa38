"""`doit` builds every sample, and `doit clean` undoes that."""

import modbuild

DOIT_CONFIG = modbuild.doit_config()
mods = modbuild.doit_tasks("samples")
