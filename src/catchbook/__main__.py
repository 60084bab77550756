from catchbook.cli import main

main()
