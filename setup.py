"""Has CMake build the extension. PEGVM_BUILD_DIR names a build whose libraries are to be used as they are."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup  # type: ignore[import]
from setuptools.command.build_ext import build_ext  # type: ignore[import]

ROOT = Path(__file__).resolve().parent


def version() -> str:
    return str(re.findall(r"project\(pegvm VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0])


def cmake(*arguments: object) -> None:
    if shutil.which("cmake") is None:
        sys.exit("pegvm is built with CMake, which is not installed; see docs/using/installing.md")
    if subprocess.run(["cmake", *map(str, arguments)]).returncode != 0:
        sys.exit("CMake failed; docs/using/installing.md lists what the build needs")


def configure(folder: Path) -> Path:
    # An earlier run of pip may have left the paths of an environment that is gone.
    (folder / "CMakeCache.txt").unlink(missing_ok=True)
    cmake("-S", ROOT, "-B", folder, "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG",
          "-DBUILD_TESTING=OFF", "-DPEGVM_BUILD_COMMAND=OFF", "-DPEGVM_BUILD_PYTHON=ON",
          f"-DPython3_EXECUTABLE={sys.executable}", f"-DCMAKE_INCLUDE_PATH={pybind11.get_include()}",
          *(["-GNinja"] if shutil.which("ninja") else []))
    return folder


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = os.environ.get("PEGVM_BUILD_DIR") or configure(Path(self.build_temp).resolve())
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or os.cpu_count() or 1
        cmake("--build", build, "--target", "pegvm_python", "--parallel", jobs)
        module = Path(self.get_ext_fullpath(extension.name)).resolve()
        cmake("--install", build, "--component", "python", "--prefix", module.parent.parent, "--strip")
        if not module.exists():
            sys.exit(f"{build} was configured for another Python than {sys.executable}")


setup(version=version(), ext_modules=[Extension("pegvm._engine", [])], cmdclass={"build_ext": BuildWithCMake})
