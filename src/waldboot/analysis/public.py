"""The names that `import waldboot` offers."""

from waldboot.analysis.any_statistic import BootstrapResult as BootstrapResult
from waldboot.analysis.any_statistic import bootstrap as bootstrap
from waldboot.analysis.comparison import GroupResult as GroupResult
from waldboot.analysis.group_analyses import anova as anova
from waldboot.analysis.group_analyses import manova as manova
from waldboot.analysis.group_analyses import one_sample as one_sample
from waldboot.analysis.group_analyses import two_sample as two_sample
from waldboot.analysis.regression import RegressionResult as RegressionResult
from waldboot.analysis.regression import regress as regress
from waldboot.analysis.results import HypothesisTest as HypothesisTest
from waldboot.analysis.results import Result as Result
