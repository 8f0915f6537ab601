from allauth.account.auth_backends import AuthenticationBackend

from accounts.models import User


class Backend(AuthenticationBackend):
    def user_can_authenticate(self, user: User) -> bool:
        """Asked on every request, so a deactivated firm's people are out at once."""
        return user.is_enabled

    def get_user(self, user_id: int) -> User | None:
        """With the firm, which would otherwise cost each of a member's requests a second query."""
        user = User.objects.select_related("firm").filter(pk=user_id).first()
        return user if user and self.user_can_authenticate(user) else None
