"""Customers and operators of a chain that is stepped by hand."""

from agent.receipts.actions import ActionRequest, report_action
from agent.receipts.card_page import read_card_page
from agent.receipts.choices import Choice, choose_prize
from agent.receipts.presenting import Presenter
from agent.receipts.records import ActionRow, Registration
from agent.receipts.registering import RegistrationRequest, register
from headoffice.draws.freezing import freeze
from headoffice.draws.holding import hold_draw
from headoffice.draws.periods import Period
from headoffice.prizes.payouts import make_payout, payout_table
from headoffice.prizes.states import list_prizes
from sync.wire import Ask, Status
from tests.support.chains import Branch
from tests.support.draws import card
from tests.support.registering import new_qr
from tests.support.shops import CARD

TEA = """
id = "tea"
name = "Чай"
timezone = "Europe/Moscow"
period = { from = 2026-03-01, through = 2026-03-31 }

[receipts]
limits.day = 2
points = 10
groups = [{ id = "tea", goods = [{ skus = ["tea"] }, { names = ["чай"] }] }]

[[actions]]
id = "survey"
name = "Опрос"
points = 5
limits.total = 1

[[guaranteed]]
id = "thanks"
options = [{ id = "top-up", name = "На телефон", kind = "top_up", value = 30, count = 3 }]

[[guaranteed]]
id = "loyal"
at_points = 25
pick = "choice"
options = [
  { id = "mug", name = "Кружка", kind = "gift", value = 300, count = 1 },
  { id = "book", name = "Книга", kind = "code", value = 200 },
]

[[draws]]
id = "weekly"
name = "Неделя"
formula = "i"
repeat = { from = 2026-03-01, through = 2026-03-14, days = 7 }
carry_over = true
may_postpone_up_to = 1
prizes = [{ id = "bike", name = "Велосипед", kind = "gift", value = 20_000 }]
"""
WEEK_1, WEEK_2 = Period("tea", "weekly", 1), Period("tea", "weekly", 2)


class Counter:
    """A store's till, kiosk and promo site, for one campaign."""

    def __init__(self, branch: Branch, campaign="tea"):
        self.branch, self.chain, self.campaign = branch, branch.chain, campaign

    def _id(self):
        return f"id-{next(self.chain.numbers)}"

    def _show(self, view, model, row_id):
        with self.branch.store.database.read() as db:
            return getattr(Presenter(self.branch.store, db), view)(model.find(db, row_id))

    def sign_up(self, *numbers):
        for number in numbers:
            self.branch.sign_up(card(number), name="Анна Ли", phone=f"+7916{number:07}")
        return [card(number) for number in numbers]

    def buy(self, roubles=100, card=CARD, sku="tea", **basket):
        """The sale, and its receipt's QR text."""
        sale = self.branch.reserve(roubles, card=card, sku=sku, **basket)
        qr = new_qr(self.branch, sale["total"] / 100)
        return self.branch.confirm(sale, qr), qr

    def register(self, qr, card=CARD, id=None):
        request = RegistrationRequest(card=card, campaign=self.campaign, qr=qr)
        return self.reread({"id": register(self.branch.store, id or self._id(), request).id})

    def enter(self, card=CARD, **basket):
        return self.register(self.buy(card=card, **basket)[1], card)

    def reread(self, answer):
        if "action" in answer:
            return self._show("action", ActionRow, answer["id"])
        return self._show("registration", Registration, answer["id"])

    def verdict(self, answer):
        """Once every store that is online has been heard."""
        self.chain.sync()
        now = self.reread(answer)
        return now["cause"] or now["status"]

    def act(self, action, card=CARD, **more):
        request = ActionRequest(card=card, campaign=self.campaign, action=action, **more)
        row = report_action(self.branch.store, self._id(), request)
        return self._show("action", ActionRow, row.id)

    def choose(self, prize, option, card=CARD):
        choose_prize(self.branch.store, prize["id"], Choice(card=card, option=option))

    def page(self, card=CARD):
        self.branch.ask(lambda _: [Ask(kind="card", key=card, recall=False)])
        return read_card_page(self.branch.store, card)


def report_in(chain, at):
    """Moves the clock, and has every store that is online say that it has nothing unsent."""
    chain.sync()
    chain.clock.set(at)
    for branch in chain.branches:
        if branch.is_online:
            branch.exchange(status=Status(clock=chain.clock(), pending=0))


def draw(chain, period, rates=None):
    """Freezes and holds it. Returns the winning numbers."""
    freeze(chain.office, period, anyway=True)
    record = hold_draw(chain.office, period, rates)
    chain.sync()
    return [award.winner.number for award in record.outcome.awards if award.winner]


def ask(chain, function, *arguments, **options):
    with chain.office.database.read() as db:
        return function(db, *arguments, **options)


def do(chain, function, *arguments):
    result = chain.office.write(lambda books: function(books, *arguments))
    chain.sync()
    return result


def prizes(chain, campaign="tea", **options):
    return ask(chain, list_prizes, campaign, **options)


def pay_out(chain, campaign="tea", kind="top_up"):
    """The file's rows, and what was held back."""
    made = do(chain, make_payout, campaign, kind)
    return ask(chain, payout_table, made.payout.id)[1] if made.payout else [], made.held
