"""What the user should hear though they did not ask. Unless logging is set up, it is on stderr."""


def notify(text: str) -> None:
    import logging

    logging.getLogger("fivestar").warning(text)
