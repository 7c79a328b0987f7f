"""The fast path: compiled assembly and factorisation, tested equal to the weak forms."""
