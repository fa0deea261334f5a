"""python -m grouprr is the grouprr command."""

from grouprr import main

main()
