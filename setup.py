"""Build the one extension module: the Cython bindings and all of csrc/."""

import os
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

# Instruction sets are chosen at run time and arithmetic stays IEEE, so no -march or -ffast-math.
FLAGS = ["-std=c11", "-O3", "-ffp-contract=fast", "-fno-math-errno", "-fno-trapping-math"]
FLAGS += ["-fno-wrapv", "-fvisibility=hidden", "-Wall", "-Wextra"]
FLAGS += ["-g", "-O1"] if os.environ.get("PYTS_CORE_DEBUG") else ["-g0"]

core = Extension(
    "pyts_core._native.core",
    sources=["pyts_core/_native/core.pyx", *sorted(glob("csrc/*.c"))],
    depends=sorted(glob("csrc/**/*.h", recursive=True)),
    include_dirs=["csrc"],
    libraries=["m"],
    extra_compile_args=FLAGS,
)

setup(ext_modules=cythonize([core], build_dir="build/cython"))
