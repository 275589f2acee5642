"""Tables as people save them, and the small ones that xparse asks for."""
