import sys

from fertreport.cli import main

sys.exit(main())
