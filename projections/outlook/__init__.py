"""What lies ahead of a home: the room in its next survey, what ages out, its risk, its standing."""
