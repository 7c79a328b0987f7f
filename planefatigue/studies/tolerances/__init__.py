"""The worst case within the tolerances, and a part as built against its drawing."""
