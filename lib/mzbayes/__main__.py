from mzbayes.cli import main

main()
