"""Set up .venv if need be, then open the course.

python run.py [JupyterLab options]   open the course
python run.py --lang fr              open the course in French
python run.py --no-solutions         open the course from handouts
python run.py copy DIR               only copy the lessons (--no-solutions for handouts)
python run.py mark NB FILES --out DIR  mark a class
python run.py test [pytest options]  run the tests
python run.py site                   build the web book and the live course
python run.py bench [part ...]       run the benchmarks
"""

import os
import runpy
import sys

# This file parses on any Python, so that an old one gets a sentence and not a SyntaxError.
if sys.version_info < (3, 11):
    sys.exit(
        "heatlab needs Python 3.11 or newer, and this is Python %d.%d.\n"
        "Try `python3 run.py`, or install a newer Python from python.org."
        % sys.version_info[:2]
    )

if __name__ == "__main__":
    here = os.path.dirname(os.path.abspath(__file__))
    runpy.run_path(os.path.join(here, "tools", "launch.py"), run_name="__main__")
