"""The manual's settings. The reference is written from the public names at each build."""

import importlib
import inspect
import textwrap
from importlib.metadata import entry_points
from pathlib import Path

import typer

import pmlei

project = "pmlei"
release = pmlei.__version__
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
]
exclude_patterns = ["figures"]
default_role = "code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False
maximum_signature_line_length = 90

html_title = "pmlei"
html_theme = "pydata_sphinx_theme"
html_show_sourcelink = False
html_show_copyright = False
html_theme_options = {"navbar_center": [], "show_nav_level": 1, "navigation_depth": 2}
html_sidebars = {"**": ["contents"]}
templates_path = ["templates"]

MODULES = (
    "pmlei",
    "pmlei.results",
    "pmlei.models",
    "pmlei.studies",
    "pmlei.io",
    "pmlei.base",
    "theory",
    "crosscheck",
)


def heading(text, underline):
    return f"{text}\n{underline * len(text)}\n"


def module_page(name):
    module = importlib.import_module(name)
    values = {short: getattr(module, short) for short in module.__all__}
    members = {
        short: value
        for short, value in values.items()
        if (inspect.isfunction(value) or inspect.isclass(value))
        and value.__module__.partition(".")[0] in MODULES
    }
    # A name that stands in two modules is described once.
    elsewhere = (
        pmlei.results.__all__
        if name == "pmlei"
        else pmlei.__all__ * (name in ("pmlei.io", "pmlei.base"))
    )
    own = sorted(members.keys() - set(elsewhere), key=lambda short: (short[0].isupper(), short))
    parts = [
        heading(name, "="),
        f".. automodule:: {name}\n",
        ".. autosummary::\n   :nosignatures:\n",
    ]
    parts.append("".join(f"   {short}\n" for short in own))
    for short in own:
        if inspect.isfunction(members[short]):
            parts.append(f".. autofunction:: {short}\n")
        elif issubclass(members[short], BaseException):
            parts.append(f".. autoexception:: {short}\n")
        else:
            documented = inspect.getdoc(members[short]) or ""
            methods = [
                key
                for key, value in vars(members[short]).items()
                if not key.startswith("_")
                and (
                    inspect.isroutine(value)
                    or (
                        isinstance(value, property)
                        and value.__doc__
                        and f"\n{key} :" not in documented
                    )
                )
            ]
            options = f"   :members: {', '.join(methods)}\n" if methods else ""
            parts.append(f".. autoclass:: {short}\n{options}")
    return "\n".join(parts)


def commands_page():
    parts = [heading("Commands", "=")]
    for point in entry_points(group="pmlei.commands"):
        command, name = typer.main.get_command(point.load()), f"pmlei {point.name}"
        text = command.get_help(typer.Context(command, info_name=name, terminal_width=88))
        parts += [heading(name, "-"), ".. code-block:: text\n", textwrap.indent(text, "   ") + "\n"]
    return "\n".join(parts)


def write_reference(app):
    folder = Path(app.srcdir, "reference")
    folder.mkdir(exist_ok=True)
    for name, text in (
        {name: module_page(name) for name in MODULES} | {"commands": commands_page()}
    ).items():
        page = folder / f"{name}.rst"
        if not page.exists() or page.read_text(encoding="utf-8") != text:
            page.write_text(text, encoding="utf-8")


def keep_bars(app, what, name, value, options, lines):
    """|x| is an absolute value, which reStructuredText would take for a substitution."""
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = line.replace("|", r"\|")


def setup(app):
    app.connect("autodoc-process-docstring", keep_bars, priority=100)
    app.connect("builder-inited", write_reference, priority=100)
