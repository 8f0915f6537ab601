from django.urls import include, path

from accounts.views import audit_log, firms, home, invitations, people, tokens

people_routes = [
    path("", people.staff, name="list"),
    path("invite/", people.invite, name="invite"),
    path("set-up/", people.set_up, name="set_up"),
    path("sign-in/", people.policy, name="policy"),
    path("feeds/", people.feeds, name="feeds"),
    path("feeds/add/", people.add_feed, name="add_feed"),
    path("<int:pk>/", people.person, name="person"),
    path("<int:pk>/tokens/", tokens.feed_tokens, name="feed_tokens"),
    path("<int:pk>/deactivate/", people.deactivate, name="deactivate"),
    path("<int:pk>/reactivate/", people.reactivate, name="reactivate"),
    path("<int:pk>/invite-again/", people.invite_again, name="invite_again"),
    path("<int:pk>/reset-sign-in/", people.reset_sign_in, name="reset_sign_in"),
    path("firms/", firms.firm_list, name="firms"),
    path("firms/<int:pk>/", firms.firm, name="firm"),
    path("firms/<int:pk>/invite/", people.invite_member, name="invite_member"),
    path("firms/<int:pk>/deactivate/", firms.set_active, {"is_active": False}, name="deactivate_firm"),
    path("firms/<int:pk>/reactivate/", firms.set_active, {"is_active": True}, name="reactivate_firm"),
]
token_routes = [
    path("", tokens.own_tokens, name="list"),
    path("<int:pk>/revoke/", tokens.revoke, name="revoke"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("favicon.ico", home.favicon, name="favicon"),
    path("first-start/", invitations.first_start_page, name="first_start"),
    path("account/", home.profile, name="profile"),
    path("account/invitation/", invitations.invitation, name="invitation"),
    path("account/tokens/", include((token_routes, "tokens"))),
    path("account/", include("accounts.sign_in.urls")),
    path("people/", include((people_routes, "people"))),
    path("record/", include(([path("", audit_log.audit_log, name="list")], "audit"))),
]
