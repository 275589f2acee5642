"""The page for correcting trees, and a service that speaks UDPipe's protocol."""
