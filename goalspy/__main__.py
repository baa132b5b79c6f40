from goalspy.cli import main

main()
