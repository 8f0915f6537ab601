from accounts.services.tokens import WARN_OF_EXPIRY, warn_of_expiry
from jobs.registry import task

task(WARN_OF_EXPIRY, queue="delivery")(warn_of_expiry)
