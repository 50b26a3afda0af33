"""Names and forms that may mean something else than they spell. Each module notes one kind of doubt."""
