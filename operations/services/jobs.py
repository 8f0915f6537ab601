"""What the desk can do about a job that has failed."""

from accounts import audit
from accounts.models import STAFF_ROLES, Role, User
from accounts.roles import lacks_role, require_role
from common.refusal import refuse_if
from common.transactions import exclusive
from jobs import services
from jobs.models import Job


@exclusive()
def retry_job(user: User, job: Job) -> None:
    require_role(user, *STAFF_ROLES, to="retry a job")
    before = audit.values_of(job, "state", "attempts", "last_error")
    services.retry(job)
    audit.record(user, "retried the job", job, before=before, after=audit.values_of(job, "state"))


def why_not_dismiss_job(user: User, job: Job) -> list[str]:
    if job.queue == "evening":
        return lacks_role(user, Role.ADMINISTRATOR, to="dismiss the evening's work")
    return lacks_role(user, *STAFF_ROLES, to="dismiss a job")


@exclusive()
def dismiss_job(user: User, job: Job) -> None:
    refuse_if(why_not_dismiss_job(user, job))
    before = audit.values_of(job, "state", "last_error")
    services.dismiss(job)
    audit.record(user, "dismissed the job", job, before=before, after=audit.values_of(job, "state"))
