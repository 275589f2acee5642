"""UDPipe's REST protocol, as its user's manual and its server have it."""
