from accounts.tokens.services import WARN_OF_EXPIRY, warn_of_expiry
from jobs.registry import job

job(WARN_OF_EXPIRY, queue="delivery")(warn_of_expiry)
