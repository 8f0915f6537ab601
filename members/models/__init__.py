from members.models.archive import ArchivedEvent as ArchivedEvent
from members.models.archive import ArchivedNotice as ArchivedNotice
from members.models.archive import ArchivedSeries as ArchivedSeries
from members.models.archive import ArchivedShare as ArchivedShare
from members.models.archive import Download as Download
from members.models.archive import Format as Format
from members.models.archive import SearchText as SearchText
