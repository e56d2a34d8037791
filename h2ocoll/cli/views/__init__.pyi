from . import agreement as agreement
from . import archive_status as archive_status
from . import balance as balance
from . import diagnosis as diagnosis
from . import evidence as evidence
from . import line_list as line_list
from . import rate_tables as rate_tables
from . import saving as saving
