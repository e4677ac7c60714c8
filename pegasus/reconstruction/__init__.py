"""Operating the 1963 program: the bridge between the railway and the computer."""
