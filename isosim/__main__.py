from isosim.cli import main

main()
