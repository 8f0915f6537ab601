from django.urls import include, path

from notices.desk.views import boards, editing, event, event_verbs, lists, notice, notice_verbs

_event = [
    path("", event.event, name="event"),
    path("edit/", editing.event_edit, name="event_edit"),
    path("record/<slug:key>/", event_verbs.fact, name="event_fact"),
    path("market-data/<slug:kind>/", event_verbs.value, name="event_value"),
    path("market-data/<int:value_pk>/remove/", event_verbs.remove_value, name="event_remove_value"),
    path("basket/", event_verbs.basket, name="event_basket"),
    path("settle/<int:series_pk>/", event_verbs.settle, name="event_settle"),
    path("settlements/<int:settlement_pk>/remove/", event_verbs.unsettle, name="event_unsettle"),
    path("announce/", event_verbs.announce, name="event_announce"),
    path("withdraw/", event_verbs.withdraw, name="event_withdraw"),
    path("correct/", event_verbs.correct, name="event_correct"),
    path("cancel-correction/", event_verbs.cancel_correction, name="event_cancel_correction"),
    path("evidence.zip", event.event_evidence, name="event_evidence"),
]

_notice = [
    path("", notice.notice, name="notice"),
    path("news/", notice.notice_news, name="notice_news"),
    path("paper/", notice.notice_paper, name="notice_paper"),
    path("published.pdf", notice.notice_pdf, name="notice_pdf"),
    path("revisions/<int:number>/", notice.revision, name="revision"),
    path("revisions/<int:number>.pdf", notice.revision_pdf, name="revision_pdf"),
    path("edit/", editing.notice_edit, name="notice_edit"),
    path("autosave/", editing.notice_autosave, name="notice_autosave"),
    path("submit/", notice_verbs.submit, name="notice_submit"),
    path("recall/", notice_verbs.recall, name="notice_recall"),
    path("discard/", notice_verbs.discard, name="notice_discard"),
    path("redraft/", notice_verbs.redraft, name="notice_redraft"),
    path("combine/", notice_verbs.combine, name="notice_combine"),
    path("explain/", notice_verbs.explain, name="notice_explain"),
    path("comment/", notice_verbs.comment, name="notice_comment"),
    path("request-changes/", notice_verbs.request_changes, name="notice_request_changes"),
    path("approve/", notice_verbs.approve, name="notice_approve"),
]

app_name = "desk"
urlpatterns = [
    path("desk/", boards.home, name="home"),
    path("desk/tonight/", boards.tonight, name="tonight"),
    path("desk/calendar/", boards.calendar, name="calendar"),
    path("desk/events/", lists.events, name="events"),
    path("desk/events/new/", editing.event_new, name="event_new"),
    path("desk/events/<int:pk>/", include(_event)),
    path("desk/notices/", lists.notices, name="notices"),
    path("desk/notices/<int:pk>/", include(_notice)),
]
