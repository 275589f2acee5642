"""From bytes to lines, XML and archive members, whatever the format."""
