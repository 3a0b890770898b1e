"""The HTML report of an audit, with its plots and its drawings of failing graphs.

The Python modules compute the data and the coordinates, and the Jinja files in ``templates/`` turn
them into HTML and inline SVG. So the page needs no plotting library and no network.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
