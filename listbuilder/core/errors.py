class Refusal(Exception):
    """A request that cannot be met. The message names the cause and is meant for the user.

    Uncaught, it becomes a page with status 409, or the reason why a job failed.
    """
