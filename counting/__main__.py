from counting.cli import main

main(prog_name="python -m counting")
