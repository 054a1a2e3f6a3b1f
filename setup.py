"""The optional compiled kernel. Everything else is in pyproject.toml."""

from glob import glob

from setuptools import Extension, setup

FOLDER = "sage_dfinite/numerics/kernel"

setup(
    ext_modules=[
        Extension(
            "sage_dfinite.numerics.kernel._compiled",
            sorted(glob(f"{FOLDER}/*.c")),
            depends=sorted(glob(f"{FOLDER}/*.h")),
            extra_compile_args=["-O3", "-ffp-contract=off", "-fvisibility=hidden"],
            py_limited_api=True,
            optional=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
