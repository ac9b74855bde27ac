from fagoc_timetable.cli import main

main()
