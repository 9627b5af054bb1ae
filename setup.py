"""Install the top-level folders as subpackages of `aligndesk`.

Packages are found rather than listed, because one missing from a list drops out of the wheel
without an error.
"""

from setuptools import find_packages, setup

FOLDERS = ("app", "core", "resources", "widgets")
SUBPACKAGES = [
    f"aligndesk.{package}"
    for folder in FOLDERS
    for package in find_packages(include=[folder, f"{folder}.*"])
]

setup(
    packages=["aligndesk", *SUBPACKAGES],
    package_dir={
        "aligndesk": "packaging/top_level",
        **{f"aligndesk.{folder}": folder for folder in FOLDERS},
    },
    package_data={
        "aligndesk": ["py.typed", "__init__.pyi"],
        **{f"aligndesk.{folder}": ["py.typed"] for folder in FOLDERS},
        "aligndesk.resources": ["py.typed", "*/*", "examples/*/*"],
    },
    exclude_package_data={"": ["*.pyc"]},
)
