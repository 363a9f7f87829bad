"""Sphinx's settings. The manual fetches nothing from another host, and works from a disk."""

from ratestd_helpers import __version__

project = "ratestd"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["deflist", "html_image"]
myst_heading_anchors = 4  # the anchors that GitHub gives
# The site and the pack have the course's own pages, such as the glossary, above the manual.
myst_url_schemes = {"http": None, "https": None, "mailto": None, "course": "../{{path}}.html"}
suppress_warnings = ["misc.highlighting_failure"]  # Pygments knows no CSV
highlight_language = "none"
smartquotes = False  # they would turn an option's two hyphens into a dash

default_role = "literal"
add_module_names = False
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "The ratestd manual"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_use_index = False
html_domain_indices = False
html_show_copyright = False
html_show_search_summary = False  # a page that is opened from a disk may not read another
