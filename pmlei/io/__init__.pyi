from ._atomic import replace_whole as replace_whole
from ._figures import write_figure as write_figure
from ._read import read as read
from ._read import read_example as read_example
from ._read import read_grid as read_grid
from ._read import read_table as read_table
from ._results import write_table as write_table
