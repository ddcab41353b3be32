"""This module puts an accepted claim into words. It runs after all checks, and reads no proof."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from .digits import parse
from .limits import Budget
from .question import AnyQuestion
from .reader import Field
from .text import count, quote, rounded, show, show_bound, show_figure, show_names

Sentences = Iterator[str]
TERM = re.compile(r"(-?) ?(\d+)(?:/(\d+))?(?:\*(?:log\()?(\d+)(?:\*\*\(1/\d+)?\))?")
PROPERTIES = {
    "ex_ante_ef": "ex-ante envy-free",
    "ex_post_ef": "ex-post envy-free",
    "proportional": "proportional{basis}",
    "ex_ante_pareto": "ex-ante Pareto-efficient over {over}{lotteries}",
    "ex_post_pareto": "ex-post Pareto-efficient over {over}{allocations}",
}
MEASURES = {
    "objective": "expected total of the stated objective",
    "maximin": "maximin welfare (the least of the agents' expected values)",
}
NOTIONS = {
    "ief": "iEF",
    "iefx": "iEFX",
    "ief1": "iEF1",
    "ex-ante": "ex-ante envy-free",
    "ef": "ex-post envy-free",
    "efx": "ex-post EFX",
    "ef1": "ex-post EF1",
    "prop": "ex-post proportional",
    "mms": "ex-post MMS-fair",
}
BILLS = {
    "A": "each tenant has one bill (A-payments)",
    "B": "each room has one price (B-payments)",
    "C": "each outcome may have its own bills",
}
RULES_SHOWN = 10
NAMES_SHOWN = 3
WORST_OFF = "expected utility for the worst-off tenant"


class Claim:
    """This class wraps an accepted claim, with the phrases that several kinds of claim share."""

    def __init__(self, root: Field, question: AnyQuestion | None, budget: Budget) -> None:
        self.data, self.field, self.proof = root["instance"], root["claim"], root["proof"]
        self.budget = budget
        self.domain = "" if question is None else question.domain()
        self.rules = [] if question is None else question.lottery_rules
        self.stated = None if question is None else question.stated
        self.status = self.field["status"].string()
        self.fair = "fair" if "fairness" in self.field else "iEF"

    def __getitem__(self, key: str) -> object:
        """Return the claim's JSON value for the key, or None if it has no such key."""
        return self.field.get(key).value

    def number(self, key: str) -> str:
        """Return the claim's rational for the key, as a person reads it."""
        return show_figure(self.field[key].rational())

    def bound(self, key: str) -> str:
        """Return the claim's `lower` or `upper`, rounded if need be so that it stays a bound."""
        return show_bound(self.field[key].rational(), is_upper=key == "upper")

    def money(self, key: str, is_bound: bool = False) -> str:
        """Return the claim's amount or bound, followed by its decimal if it is a fraction."""
        text = self.bound(key) if is_bound else self.number(key)
        if "/" not in text:
            return text
        amount = self.field[key].rational()
        decimal = rounded(amount, 6).removeprefix("≈")
        return f"{text} {'=' if Fraction(decimal) == amount else '≈'} {decimal}"

    def outcomes(self, key: str, noun: str = "outcome") -> str:
        """Return a phrase such as "2 outcomes" for the claim's lottery with this key."""
        return count(len(self.field[key].entries()), noun)

    def ief(self) -> str:
        """Return "ε-iEF" if the claim tolerates some envy, and otherwise "iEF"."""
        return "ε-iEF" if self.field["epsilon"].rational() else "iEF"

    def has_payments(self, key: str) -> bool:
        """Return whether the claim's lottery with this key carries payments."""
        return "payments" in self.field[key].entries()[0]

    def allocations(self) -> str:
        """Return the words that point back to the allocations of the terms."""
        over = self.field["over"].string()
        return over if self.domain == over else f"such {over}"

    def real(self, welfare: str, field: Field) -> str:
        """Return the value of this welfare in the field, as a person reads it."""
        if not welfare.endswith("nash"):
            return show_figure(field.rational())
        from .reals import Reals

        real = {
            parse(g or "1"): Fraction(parse(minus + top), parse(bottom or "1"))
            for minus, top, bottom, g in TERM.findall(field.string())
        }
        degree = None if welfare == "log-nash" else len(self.data["agents"].entries())
        return Reals(degree, self.budget).show(real)


def sentences(root: Field, question: AnyQuestion | None, budget: Budget) -> list[str]:
    """Return the sentences that say what an accepted certificate proves."""
    claim = Claim(root, question, budget)
    said = SAY[claim.field["problem"].string()](claim)
    terms = [] if question is None else [_terms(claim, question)]
    return [*terms, *_stated_fairness(claim), *said, *_stated_rules(claim)]


def _terms(claim: Claim, question: AnyQuestion) -> str:
    """Return the sentence that lists the terms on which every later sentence holds."""
    terms = [_outcomes(claim), *(rule.words() for rule in question.allocation_rules)]
    terms += [f"a lottery must meet {rule.words()}" for rule in claim.rules]
    if claim["problem"] in ("subsidy", "rent"):
        terms += _payment_terms(claim)
    if claim["epsilon"] != "least":
        terms.append(_tolerance(claim))
    return f"Terms: {'; '.join(terms)}."


def _outcomes(claim: Claim) -> str:
    """Return the clause on which allocations the claim's lotteries may have as outcomes."""
    if claim["over"] == "assignments":
        return "each agent gets one item; no item has more agents than seats"
    if claim["over"] == "matchings" and claim["problem"] == "rent":
        return "each tenant gets one room, and nobody shares"
    return f"the outcomes are {claim['over']}"


def _tolerance(claim: Claim) -> str:
    """Return the clause on the claim's ε."""
    epsilon = claim.field["epsilon"].rational()
    if claim.fair != "iEF":
        return f"ε is {show(epsilon)}"
    if epsilon:
        return f"interim envy up to ε = {show(epsilon)} is tolerated"
    return "no interim envy is tolerated"


def _stated_fairness(claim: Claim) -> Sentences:
    """Yield the sentence on what "fair" means, if the claim states that."""
    if "fairness" not in claim.field:
        return
    of_lottery, of_outcomes = (
        [NOTIONS[each.string()] for each in claim.field[key].entries() if each.value != "none"]
        for key in ("fairness", "ex_post")
    )
    terms = [f"{' and '.join(of_lottery)} within ε"] if of_lottery else []
    if of_outcomes:
        terms.append(f"{' and '.join(of_outcomes)}, where ε plays no part")
    if not terms:
        yield "Here no fairness is asked for, so every lottery is called fair, whatever ε is."
        return
    yield f"Here a lottery is called fair if it is {', and '.join(terms)}."
    if "maximin_shares" in claim.field:
        yield "The stated maximin shares are exact. They are over all partitions, rules aside."


def _stated_rules(claim: Claim) -> Sentences:
    """Yield the sentences on any conflict and on the stated rules, and show the first rules."""
    if claim.stated is None:
        return
    rules = claim.field["rules"].entries()
    if claim["conflict"] is not None:
        yield _conflict(claim, rules)
    if claim["lottery"] is not None:
        yield f"The lottery meets {claim.stated.words()}."
    for number, rule in enumerate(rules[:RULES_SHOWN], 1):
        words = _rule_words(rule, one_each=claim["over"] != "partitions")
        yield f"Rule {number}, named {quote(rule['name'].string())}: {words}."
    if len(rules) > RULES_SHOWN:
        yield f"The certificate states {count(len(rules) - RULES_SHOWN, 'more rule')}."


def _rule_sum(rule: Field, one_each: bool) -> str:
    """Return the phrase for the sum that a stated rule bounds."""

    def among(key: str) -> str:
        """Return a phrase for the agents or items that the rule lists, or nothing for all."""
        if rule[key].null:
            return ""
        names = [quote(entry.string()) for entry in rule[key].entries()]
        few = len(names) <= NAMES_SHOWN
        return f" in {{{', '.join(names)}}}" if few else f" among {len(names):,} listed {key}"

    if "terms" in rule:
        return f"the sum of {count(len(rule['terms'].entries()), 'listed term')}"
    agents, items = among("agents"), among("items")
    measure = "number" if rule["measure"].value == "count" else "value"
    if rule["each"].value == "agent":
        return f"for each agent{agents}, the {measure} of the items{items} that they get"
    if rule["each"].value == "item":
        total = "the number of agents" if measure == "number" else "its total value to the agents"
        return f"for each item{items}, {total}{agents} who get it"
    if measure == "number" and one_each:
        return f"the number of agents{agents} who get an item{items}"
    return f"the total {measure} of the items{items} that the agents{agents} get"


def _rule_words(rule: Field, one_each: bool) -> str:
    """Return a brief account of one stated rule: its sum, its bounds, and when it holds."""
    bounds = " and ".join(
        f"{words} {show(rule[key].rational())}"
        for key, words in (("min", "at least"), ("max", "at most"))
        if not rule[key].null
    )
    when = "in every outcome" if rule["when"].value == "always" else "on average"
    return f"{_rule_sum(rule, one_each)} must be {bounds}, {when}"


def _conflict(claim: Claim, rules: list[Field]) -> str:
    """Return the sentence that nothing meets the rules which `claim.conflict` names."""
    named = sorted(entry.integer() for entry in claim.field["conflict"].entries())
    shown = [f"rule {r + 1} ({quote(rules[r]['name'].string())})" for r in named[:RULES_SHOWN]]
    if len(named) > RULES_SHOWN:
        shown.append(f"{count(len(named) - RULES_SHOWN, 'more rule')} of claim.conflict")
    which = shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]} together"
    others = " and ".join(rule.words() for rule in claim.rules if rule is not claim.stated)
    if not others and all(rules[r]["when"].value == "always" for r in named):
        return f"Over {claim.allocations()}, no allocation meets {which}."
    lottery = f"lottery with {others}" if others else "lottery"
    return f"Over {claim.allocations()}, no {lottery}, fair or not, meets {which}."


def _solve(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim."""
    yield from _least(claim) if claim["epsilon"] == "least" else _welfare(claim)
    yield from _source(claim, "matrix of marginals")


def _welfare(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim about the greatest welfare."""
    welfare = claim.field["welfare"].string()
    fair = claim.ief() if claim.fair == "iEF" else claim.fair
    kind = f"{fair} lottery on these terms"
    measure = MEASURES.get(welfare, f"expected {welfare} welfare")
    if welfare == "log-nash":
        kind += " that always gives everyone a positive value"
    if claim["lottery"] is not None:
        yield (
            f"The lottery, of {claim.outcomes('lottery')}, is {fair} on these terms."
            f" Its {measure} is {claim.real(welfare, claim.field['value'])}."
        )
    if claim.status == "infeasible":
        yield f"There is no {kind}."
    elif claim.status == "optimal":
        yield f"No {kind} has greater {measure}."
    elif claim["upper"] is None:
        yield f"Nothing is proved about {fair} lotteries on these terms."
    elif claim["lottery"] is not None:
        yield f"A better {kind} may exist, but none exceeds {claim.bound('upper')}."
    else:
        yield f"The {measure} of any {kind} is at most {claim.bound('upper')}."
    if claim["unconstrained"] is not None:
        best = claim.real(welfare, claim.field["unconstrained"])
        yield f"If fairness is ignored, the greatest {measure} is {best}."
    if claim["price"] is not None:
        price_of, price = fair if claim.fair == "iEF" else "fairness", claim.number("price")
        yield f"The ratio of the two optima is {price}. This is called the price of {price_of}."


def _least(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim about the least ε."""
    lottery = f"The lottery, of {claim.outcomes('lottery')},"
    lower, upper = claim.bound("lower"), claim.bound("upper")
    is_refuted, is_plain = claim.field["lower"].rational() > 0, claim.fair == "iEF"
    if is_plain:
        yield f"{lottery} keeps to these terms. Its interim envy is at most ε = {upper}."
    else:
        yield f"{lottery} is fair on these terms for ε = {upper}."
    if is_refuted and is_plain:
        relation = "of at least" if "below" in claim.proof else "above"
        yield f"Every lottery on these terms has interim envy {relation} {lower}."
    elif is_refuted:
        yield f"No lottery on these terms is fair for ε = {lower}."
    span = f"between {lower} and {upper}" if claim.status == "bounded" else claim.number("upper")
    yield f"The least possible ε on these terms is {span}."


def _source(claim: Claim, name: str) -> Sentences:
    """Yield the sentence on how far the named matrix is from its source, if it has one."""
    if "source" in claim.field:
        source = claim.field["source"]
        line_sum, distance = (show(source[key].rational()) for key in ("line_sum", "distance"))
        yield (
            f"The {name} differs from the stated source, divided by {line_sum},"
            f" by at most {distance} in any entry, and is 0 wherever the source is."
        )


def _verify(claim: Claim) -> Sentences:
    """Yield the sentences for a `verify` claim and its repair."""
    scope, kind, ief = "on these terms", claim["payments"], claim.ief()
    if "judgement" in claim.field:
        judged = claim.field["judgement"].members()
        failed = [NOTIONS[notion] for notion, each in judged.items() if not each["holds"].value]
        verdict = f"not fair {scope}: it is not {', nor '.join(failed)}"
        yield f"The lottery is {verdict if failed else f'fair {scope}'}."
    if claim["lottery"] is not None:
        yield from _findings(claim)
    if claim["snap"]:
        nothing = f"No lottery on the {claim.outcomes('given', 'given outcome')}"
        if claim.has_payments("given"):
            nothing += ", with the given payments,"
        if claim.status == "infeasible":
            yield f"{nothing} is {ief} {scope}."
        else:
            yield f"It changes no given probability by more than {claim.number('distance')}."
            yield f"{nothing} that is {ief} {scope} stays closer."
    elif claim.status == "infeasible":
        yield f"No {kind}-payments make it {ief} {scope}."
    elif claim.status == "optimal":
        yield (
            f"Its expected subsidy is {claim.number('value')}. With these probabilities, no"
            f" non-negative {kind}-payments that make it {ief} {scope} cost less."
        )


def _findings(claim: Claim) -> Sentences:
    """Yield the sentences on the properties and the welfare of a verified lottery."""
    properties, paid = claim.field["properties"], claim.has_payments("lottery")
    outcomes = claim.outcomes("lottery")
    lottery = (
        f"The lottery, of {outcomes} with payments," if paid else f"The lottery, of {outcomes},"
    )
    if properties["ief"].value:
        yield f"{lottery} is {claim.ief()} on these terms."
    else:
        row = claim.field["worst_envy"]
        agent, other = (quote(row[key].string()) for key in ("agent", "other"))
        held = set(map(Field.string, row["bundle"].entries()))
        items = [item for item in map(Field.string, claim.data["items"].entries()) if item in held]
        yield (
            f"{lottery} is not {claim.ief()} on these terms: agent {agent} with"
            f" {show_names(items)} envies agent {other} by {show(row['amount'].rational())}."
        )
    over = f"{claim.allocations()}, payments aside" if paid else claim.allocations()
    # An assignment may leave items out, and those count towards nobody's share.
    basis = ", of what is handed out" if claim["over"] == "assignments" else ""
    terms = {"over": over, "basis": basis, "lotteries": "", "allocations": ""}
    if claim.stated is not None:
        terms["lotteries"] = f", among the lotteries that meet {claim.stated.words()}"
        terms["allocations"] = ", among the allocations that meet every stated 'always' rule"
    if "judgement" in claim.field and claim.field["epsilon"].rational():
        yield "In the properties that follow, ε plays no part."
    yield " ".join(
        f"It is {'' if properties[key].value else 'not '}{words.format_map(terms)}."
        for key, words in PROPERTIES.items()
        if not properties[key].null
    )
    stated = claim.field["welfare"]
    names = ("utilitarian", "egalitarian", "log-nash", "average-nash")
    found = [f"{name} {claim.real(name, stated[name])}" for name in names if not stated[name].null]
    yield f"Its expected welfare{', without payments,' if paid else ''} is: {'; '.join(found)}."
    if paid:
        kinds = map(Field.string, claim.field["payment_kinds"].entries())
        yield f"Its payments are of kind {' and '.join(kinds)}."


def _money(claim: Claim) -> Sentences:
    """Yield the sentences for a `subsidy` or `rent` claim."""
    subsidy, ief = claim["problem"] == "subsidy", claim.ief()
    kind = f"{ief} lottery on these terms"
    measure, far = ("expected subsidy", "lower") if subsidy else (WORST_OFF, "upper")
    if claim["lottery"] is not None:
        outcomes, achieved = claim.outcomes("lottery"), claim.money("achieved")
        yield f"The lottery, of {outcomes}, is {ief} on these terms. Its {measure} is {achieved}."
    if claim.status == "infeasible":
        yield f"There is no {kind}."
    elif claim[far] is None:
        yield f"Nothing is proved about {ief} lotteries on these terms."
    elif claim.status == "unattained":
        yield (
            f"No {kind} has an {measure} of {claim.number(far)} or"
            f" {'less' if subsidy else 'more'}, but such lotteries come arbitrarily close."
        )
    elif claim.status == "optimal":
        yield f"No {kind} is {'cheaper' if subsidy else 'better for the worst-off tenant'}."
    else:
        beats = "has an expected subsidy below"
        if not subsidy:
            beats = "gives the worst-off tenant an expected utility above"
        yield f"No {kind} {beats} {claim.money(far, is_bound=True)}."
    if claim["relaxation"] is not None:
        yield f"The value of LP (14) on these terms is {claim.number('relaxation')}."
    fair = "exactly envy-free" if claim.field["epsilon"].rational() else "envy-free"
    split = f"{fair} split on these terms"
    if claim["envy_free"] is None:
        yield f"No fixed split on these terms is {fair}."
    else:
        best = "needs a subsidy of" if subsidy else "gives the worst-off tenant a utility of"
        yield f"Without a draw, the best {split} {best} {claim.money('envy_free')}."


def _payment_terms(claim: Claim) -> Sentences:
    """Yield the phrases for the payments that a `subsidy` or `rent` claim allows."""
    kind = claim["payments"]
    if claim["problem"] == "subsidy":
        yield f"agents receive non-negative {kind}-payments"
        return
    when = "in every outcome" if claim["balanced"] or kind != "C" else "in expectation"
    yield f"the bills add up to the rent of {claim.number('rent')} {when}"
    yield BILLS[str(kind)]
    yield "a bill may be negative" if claim["allow_negative"] else "no bill is negative"
    if claim["affordable"]:
        yield "nobody pays more than their value for their room"
    if claim["budget"]:
        yield "nobody pays more than their stated budget"


def _decompose(claim: Claim) -> Sentences:
    """Yield the sentences for a `decompose` claim."""
    n, of_pairs = len(claim.data["agents"].entries()), claim["lottery"] is not None
    name = f"{n} × {n} matrix"
    if of_pairs:
        name = f"{n * (n - 1)} × {n * (n - 1)} pair matrix of the lottery over matchings"
    kind = "centro-symmetric permutation" if claim["centrosymmetric"] else "permutation"
    if claim.status == "impossible":
        yield f"The {name} is not a convex combination of {kind}s."
    else:
        # A permutation may stand in several terms.
        terms = {str(term["permutation"].value): term for term in claim.field["terms"].entries()}
        yield f"The {name} is the stated convex combination of {count(len(terms), kind)}."
        if of_pairs:
            matchings = len([term for term in terms.values() if not term["matching"].null])
            yield f"Just {matchings:,} of them come from a matching."
    yield from _source(claim, name)


def _pairs(claim: Claim) -> Sentences:
    """Yield the sentences for a `pairs` claim."""
    yield f"There is a matching of total weight {claim.number('value')}."
    if claim.status == "optimal":
        yield f"No matching weighs {'more' if claim['sense'] == 'max' else 'less'}."
    if claim["relaxation"] is not None:
        is_matching = claim["relaxation_is_matching"]
        found = "a mix of matchings" if is_matching else "not a matching"
        yield (
            f"The paper's program (5) has the optimal value {claim.number('relaxation')}."
            f" Its optimal solution in the certificate is {found}."
        )


def _paper_algorithm(claim: Claim) -> Sentences:
    """Yield the sentences for a `paper-algorithm` claim."""
    if claim.status == "infeasible":
        yield "The paper's algorithm finds no solution."
    else:
        yield f"The paper's algorithm returns the utilitarian welfare {claim.number('value')}."
    yield "The algorithm's outcomes come from the paper's program (5), and need not be matchings."


SAY: dict[str, Callable[[Claim], Sentences]] = {
    "solve": _solve,
    "verify": _verify,
    "subsidy": _money,
    "rent": _money,
    "decompose": _decompose,
    "pairs": _pairs,
    "paper-algorithm": _paper_algorithm,
}
