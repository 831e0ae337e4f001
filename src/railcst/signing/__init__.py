"""This package signs and time-stamps bytes, and judges signatures. It knows no archive."""

import logging
import warnings

# pyHanko logs each failed check with a traceback; the verdicts say the same in a sentence.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).addHandler(logging.NullHandler())
# It also imports DSA, of which cryptography warns even where no such key is used.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
