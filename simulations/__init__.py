import sys

from ._moved import MovedModules

sys.meta_path.append(MovedModules())
