from .checking import audit as audit
from .checking import check as check
from .library import bundled_papers as bundled_papers
from .library import load_paper as load_paper
from .testing import claims_test as claims_test
from .verdicts import Audit as Audit
from .verdicts import Verdict as Verdict
