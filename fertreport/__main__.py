import sys

from fertreport.cli.main import main

sys.exit(main())
