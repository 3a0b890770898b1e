"""Read and write graphs as tables with one edge a row, such as CSV files and plain edge lists.

Tables follow no standard, so reading one takes three guesses: ``delimiter`` finds the separator,
``layout`` the header and the first edge, and ``columns`` the source, the target and the weight.
``edgelist`` then reads the rows. Workbooks and Parquet files are converted to CSV and come here
too.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
