"""What must be true of a chain, worked out from what its tills were told.

It imports nothing from the product, and knows nothing of lots, keepers or messages.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass, field

GIFT = 50
DEBT_CAUSES = {"refund", "lapsed_hold", "lost_store", "forked_store"}


class BrokenPromiseError(AssertionError):
    pass


def require(condition, promise):
    if not condition:
        raise BrokenPromiseError(promise)


@dataclass
class Operation:
    """A sale or a refund. A till that repeats it after a restore may be told other figures."""

    person: str
    is_sale: bool
    is_gift: bool
    answers: list = field(default_factory=list)  # (bonuses gained, bonuses given up)
    unsent_on: set = field(default_factory=set)  # the disks that hold it
    is_sent: bool = False

    @property
    def must_arrive(self):
        return self.is_sent or bool(self.unsent_on)


class Model:
    def __init__(self):
        self.operations = {}  # by the label that the till gave it
        self.excuses = defaultdict(set)  # the causes of debt that each person has met
        self.common_excuses = set()
        self.redeemed = defaultdict(set)
        self.holders = {}  # of vouchers
        self.names = defaultdict(set)
        self.erased_names = set()

    def excuses_of(self, person):
        return self.excuses[person] | self.common_excuses

    def _note(self, label, disk, answer, *details):
        operation = self.operations.setdefault(label, Operation(*details))
        operation.answers.append(answer)
        operation.unsent_on.add(disk)

    def sold(self, label, disk, person, reply, is_gift):
        bonuses = reply["bonuses"]
        self._note(label, disk, (bonuses["earned"], bonuses["spent"]), person, True, is_gift)
        self.holders |= {voucher["code"]: person for voucher in reply["vouchers"]["issued"]}
        for code in reply["vouchers"]["redeemed"]:
            self.redeemed[code].add(label)
            is_excused = self.excuses_of(person) - {"refund"}
            require(len(self.redeemed[code]) == 1 or is_excused, f"{code} was redeemed twice")

    def refunded(self, label, disk, person, reply):
        answer = reply["bonuses_returned"], reply["bonuses_revoked"]
        self._note(label, disk, answer, person, False, False)
        if reply["bonuses_revoked"] or reply["vouchers_voided"]:
            self.excuses[person].add("refund")

    def unsent(self, disk):
        return {label for label, one in self.operations.items() if disk in one.unsent_on}

    def drained(self, disk):
        """The store says that nothing is pending."""
        for label in self.unsent(disk):
            self.operations[label].is_sent = True

    def disk_holds(self, disk, labels):
        for label, operation in self.operations.items():
            (operation.unsent_on.add if label in labels else operation.unsent_on.discard)(disk)

    def erased(self, person):
        self.erased_names |= self.names[person]

    def _balance(self, person, answers):
        mine = [(self.operations[label], *answer) for label, answer in answers.items()]
        mine = [row for row in mine if row[0].person == person]
        has_gift = any(one.is_gift and gained for one, gained, _ in mine)
        return GIFT * has_gift + sum(
            gained * (not one.is_gift) - lost for one, gained, lost in mine
        )

    def check_spendable(self, person, spendable):
        """At any moment, all the stores together offer no more than the person has."""
        if not self.excuses_of(person):
            answers = {label: one.answers[0] for label, one in self.operations.items()}
            due = self._balance(person, answers)
            require(spendable <= due, f"{person} has {due} bonuses, and could spend {spendable}")

    def check_books(self, sales, refunds, refunded_twice):
        """Takes head office's rows of (label, JSON). Returns each person's balance."""
        answers = {}
        for label, count in Counter(label for label, _ in sales + refunds).items():
            require(count == 1, f"{label} is booked {count} times")
            require(label in self.operations, f"{label} is booked, and never happened")
        for label, text in sales:
            priced, told = json.loads(text), self.operations[label]
            earned = sum(
                a.get("amount", 0) for a in priced.get("awards", ()) if a["kind"] == "bonuses"
            )
            answers[label] = earned, priced.get("spent", 0)
            if told.is_gift:  # head office may have refused it; then the person has another
                answers[label] = max(gained for gained, _ in told.answers), answers[label][1]
        for label, text in refunds:
            result = json.loads(text)
            answers[label] = result["bonuses_returned"], result["bonuses_revoked"]
        for label, one in self.operations.items():
            if label in answers:
                require(one.is_gift or answers[label] in one.answers, f"{label} is booked wrongly")
            elif one.must_arrive:
                is_reported = not one.is_sale and any(f"'{label}'" in t for t in refunded_twice)
                require(is_reported and self.common_excuses, f"{label} is lost")
        return {one.person: self._balance(one.person, answers) for one in self.operations.values()}

    def check_debt(self, person, cause):
        require(cause in DEBT_CAUSES, f"a debt has the unknown cause {cause}")
        require(
            cause in self.excuses_of(person), f"{person} has a {cause} debt, with no such cause"
        )
