"""The names that `import waldboot` offers."""

from typing import TYPE_CHECKING

from waldboot.analysis.any_statistic import BootstrapResult as BootstrapResult
from waldboot.analysis.any_statistic import bootstrap as bootstrap
from waldboot.analysis.correlation import CorrelationResult as CorrelationResult
from waldboot.analysis.correlation import correlation as correlation
from waldboot.analysis.linear.multivariate import MlmResult as MlmResult
from waldboot.analysis.linear.multivariate import mlm as mlm
from waldboot.analysis.linear.regression import RegressionResult as RegressionResult
from waldboot.analysis.linear.regression import regress as regress
from waldboot.analysis.linear.selection import SelectionResult as SelectionResult
from waldboot.analysis.linear.selection import select as select
from waldboot.analysis.means.functions import anova as anova
from waldboot.analysis.means.functions import factorial as factorial
from waldboot.analysis.means.functions import manova as manova
from waldboot.analysis.means.functions import one_sample as one_sample
from waldboot.analysis.means.functions import repeated as repeated
from waldboot.analysis.means.functions import two_sample as two_sample
from waldboot.analysis.means.results import DesignResult as DesignResult
from waldboot.analysis.means.results import GroupResult as GroupResult
from waldboot.analysis.power.functions import PowerResult as PowerResult
from waldboot.analysis.power.functions import power as power
from waldboot.analysis.result.base import HypothesisTest as HypothesisTest
from waldboot.analysis.result.base import Result as Result
from waldboot.analysis.wild.functions import WildResult as WildResult
from waldboot.analysis.wild.functions import wild_test as wild_test
from waldboot.data.account import Reading as Reading
from waldboot.data.sources import read as read
from waldboot.data.table import Table as Table
from waldboot.errors import InputError as InputError
from waldboot.errors import WaldbootWarning as WaldbootWarning

if TYPE_CHECKING:  # they load the whole workflow, which an analysis and its fingerprint do without
    from waldboot.audit.inspection import Replay as Replay
    from waldboot.audit.inspection import replay as replay
    from waldboot.audit.inspection import runs as runs
