"""Write each unit's description beside the built extension: python -m ratestd_helpers.lesson"""

from .notebook.lesson.__main__ import main

if __name__ == "__main__":
    main()
