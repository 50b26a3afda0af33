"""From spans of mathematics and the words around them to chains of sides."""
