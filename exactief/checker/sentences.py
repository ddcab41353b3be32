"""This module puts an accepted claim into words. It runs after all checks, and reads no proof."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from .digits import parse
from .limits import Budget
from .question import AnyQuestion
from .reader import Field
from .text import count, quote, show, show_names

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
RULES_SHOWN = 10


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
        return show(self.field[key].rational())

    def outcomes(self, key: str, noun: str = "outcome") -> str:
        """Return a phrase such as "2 outcomes" for the claim's lottery with this key."""
        return count(len(self.field[key].entries()), noun)

    def has_payments(self, key: str) -> bool:
        """Return whether the claim's lottery with this key carries payments."""
        return "payments" in self.field[key].entries()[0]

    def scope(self, epsilon: str = "epsilon", relation: str = "=") -> str:
        """Return the phrase for the space, the rules, and the ε that has this key in the claim."""
        terms = [f"ε {relation} {self.number(epsilon)}", *(rule.words() for rule in self.rules)]
        return f"over {self.domain} with {' and '.join(terms)}"

    def meeting_rules(self) -> str:
        """Return a clause such as " that meets the 2 stated rules", or nothing without rules."""
        met = " and ".join(f"{rule.verb} {rule.words()}" for rule in self.rules)
        return f" that {met}" if met else ""

    def real(self, welfare: str, field: Field) -> str:
        """Return the value of this welfare in the field, as a person reads it."""
        if not welfare.endswith("nash"):
            return show(field.rational())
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
    return [*_stated_fairness(claim), *said, *_stated_rules(claim)]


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
    terms = f"The claim is under {claim.stated.words()}"
    if claim["lottery"] is not None:
        terms += ", which the lottery meets"
    yield f"{terms}. A rule's name is only a label."
    for number, rule in enumerate(rules[:RULES_SHOWN], 1):
        yield f"Rule {number}, {quote(rule['name'].string())}: {_rule_words(rule)}."
    if len(rules) > RULES_SHOWN:
        yield f"The certificate states {count(len(rules) - RULES_SHOWN, 'more rule')}."


def _rule_words(rule: Field) -> str:
    """Return a brief account of one stated rule: its sum, its bounds, and when it holds."""

    def group(key: str, noun: str) -> str:
        """Return how many agents or items the rule lists, and whether each has its own sum."""
        if rule[key].null:
            return f"each {noun}" if rule["each"].value == noun else f"all {noun}s"
        listed = count(len(rule[key].entries()), f"listed {noun}")
        return f"each of {listed}" if rule["each"].value == noun else listed

    if "terms" in rule:
        total = f"the sum of {count(len(rule['terms'].entries()), 'listed term')}"
    else:
        groups = f"{group('agents', 'agent')} and {group('items', 'item')}"
        total = f"the {rule['measure'].string()} for {groups}"
    bounds = " and ".join(
        f"{words} {show(rule[key].rational())}"
        for key, words in (("min", "at least"), ("max", "at most"))
        if not rule[key].null
    )
    return f"{total} must be {bounds}, {rule['when'].string()}"


def _conflict(claim: Claim, rules: list[Field]) -> str:
    """Return the sentence that nothing meets the rules which `claim.conflict` names."""
    named = sorted(entry.integer() for entry in claim.field["conflict"].entries())
    shown = [f"rule {r + 1} ({quote(rules[r]['name'].string())})" for r in named[:RULES_SHOWN]]
    if len(named) > RULES_SHOWN:
        shown.append(f"{count(len(named) - RULES_SHOWN, 'more rule')} of claim.conflict")
    which = shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]} together"
    others = " and ".join(rule.words() for rule in claim.rules if rule is not claim.stated)
    if not others and all(rules[r]["when"].value == "always" for r in named):
        return f"Over {claim.domain}, no allocation meets {which}."
    lottery = f"lottery with {others}" if others else "lottery"
    return f"Over {claim.domain}, no {lottery}, fair or not, meets {which}."


def _solve(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim."""
    yield from _least(claim) if claim["epsilon"] == "least" else _welfare(claim)
    yield from _source(claim, "matrix of marginals")


def _welfare(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim about the greatest welfare."""
    welfare, scope = claim.field["welfare"].string(), claim.scope()
    kind, measure = (
        f"{claim.fair} lottery {scope}",
        MEASURES.get(welfare, f"expected {welfare} welfare"),
    )
    if welfare == "log-nash":
        kind = f"lottery that always gives everyone a positive value and is {claim.fair} {scope}"
    if claim["lottery"] is not None:
        yield (
            f"The lottery, of {claim.outcomes('lottery')}, is {claim.fair} {scope}."
            f" Its {measure} is {claim.real(welfare, claim.field['value'])}."
        )
    if claim.status == "infeasible":
        yield f"There is no {kind}."
    elif claim.status == "optimal":
        yield f"No {kind} has greater {measure}."
    elif claim["upper"] is None:
        yield f"Nothing is proved about {claim.fair} lotteries {scope}."
    else:
        yield f"No {kind} has {measure} above {claim.number('upper')}."
    if claim["unconstrained"] is not None:
        best = claim.real(welfare, claim.field["unconstrained"])
        what = f"{welfare} welfare over {claim.domain}"
        if claim.rules or welfare in MEASURES:
            what = f"{measure} of a lottery over {claim.domain}{claim.meeting_rules()}"
        yield f"Without fairness, the greatest {what} is {best}."
    if claim["price"] is not None:
        price_of = "iEF" if claim.fair == "iEF" else "fairness"
        yield f"On this instance, the price of {price_of} {scope} is {claim.number('price')}."


def _least(claim: Claim) -> Sentences:
    """Yield the sentences for a `solve` claim about the least ε."""
    yield f"The lottery, of {claim.outcomes('lottery')}, is {claim.fair} {claim.scope('upper')}."
    if claim.field["lower"].rational() > 0:
        relation = "<" if "below" in claim.proof else "="
        yield f"There is no {claim.fair} lottery {claim.scope('lower', relation)}."
    span = claim.number("upper")
    if claim.status == "bounded":
        span = f"between {claim.number('lower')} and {span}"
    a_fair = "an iEF" if claim.fair == "iEF" else "a fair"
    yield f"The least ε with {a_fair} lottery over {claim.domain}{claim.meeting_rules()} is {span}."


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
    scope, kind = claim.scope(), claim["payments"]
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
            yield f"{nothing} is iEF {scope}."
        else:
            yield f"It changes no given probability by more than {claim.number('distance')}."
            yield f"{nothing} that is iEF {scope} stays closer."
    elif claim.status == "infeasible":
        yield f"No {kind}-payments make it iEF {scope}."
    elif claim.status == "optimal":
        yield (
            f"Its expected subsidy is {claim.number('value')}. With these probabilities, no"
            f" non-negative {kind}-payments that make it iEF {scope} cost less."
        )


def _findings(claim: Claim) -> Sentences:
    """Yield the sentences on the properties and the welfare of a verified lottery."""
    properties, paid = claim.field["properties"], claim.has_payments("lottery")
    outcomes = claim.outcomes("lottery")
    lottery = (
        f"The lottery, of {outcomes} with payments," if paid else f"The lottery, of {outcomes},"
    )
    if properties["ief"].value:
        yield f"{lottery} is iEF {claim.scope()}."
    else:
        row = claim.field["worst_envy"]
        agent, other = (quote(row[key].string()) for key in ("agent", "other"))
        held = set(map(Field.string, row["bundle"].entries()))
        items = [item for item in map(Field.string, claim.data["items"].entries()) if item in held]
        yield (
            f"{lottery} is not iEF {claim.scope()}: agent {agent} with {show_names(items)}"
            f" envies agent {other} by {show(row['amount'].rational())}."
        )
    over = f"{claim.domain}, payments aside" if paid else claim.domain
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
    yield f"Its expected welfare, without payments, is: {'; '.join(found)}."
    if paid:
        kinds = map(Field.string, claim.field["payment_kinds"].entries())
        yield f"Its payments are of kind {' and '.join(kinds)}."


def _money(claim: Claim) -> Sentences:
    """Yield the sentences for a `subsidy` or `rent` claim."""
    subsidy, scope = claim["problem"] == "subsidy", claim.scope()
    limits = []
    if claim["affordable"]:
        limits.append("their value for their room")
    if claim["budget"]:
        limits.append("their stated budget")
    caps = f" (nobody pays more than {' or '.join(limits)})" if limits else ""
    pair = f"iEF {scope} with {_payments(claim)}{caps}"
    measure, far = ("expected subsidy", "lower") if subsidy else ("least expected utility", "upper")
    if claim["lottery"] is not None:
        outcomes, achieved = claim.outcomes("lottery"), claim.number("achieved")
        yield f"The lottery, of {outcomes}, is {pair}. Its {measure} is {achieved}."
    if claim.status == "infeasible":
        yield f"No lottery is {pair}."
    elif claim[far] is None:
        yield f"Nothing is proved about lotteries that are {pair}."
    elif claim.status == "unattained":
        yield (
            f"No lottery that is {pair} has {measure} {claim.number(far)} or"
            f" {'less' if subsidy else 'more'}, but such lotteries come arbitrarily close."
        )
    else:
        side = "below" if subsidy else "above"
        yield f"No lottery that is {pair} has {measure} {side} {claim.number(far)}."
    if claim["relaxation"] is not None:
        yield f"The value of LP (14) {scope} is {claim.number('relaxation')}."
    single = f"{claim.field['over'].string().removesuffix('s')} with such payments{caps}"
    if claim.stated is not None:
        single += f" that by itself meets {claim.stated.words()}"
    if claim["envy_free"] is None:
        yield f"No single {single} is exactly envy-free."
    else:
        best = "least subsidy" if subsidy else "greatest least utility"
        yield f"The {best} of a single exactly envy-free {single} is {claim.number('envy_free')}."


def _payments(claim: Claim) -> str:
    """Return the phrase for the payments that a `subsidy` or `rent` claim allows."""
    kind = claim["payments"]
    if claim["problem"] == "subsidy":
        return f"non-negative {kind}-payments"
    return (
        f"{kind}-payments that cover the rent {claim.number('rent')}"
        f" {'in every outcome' if claim['balanced'] or kind != 'C' else 'in expectation'}"
        f" and {'may pay a tenant' if claim['allow_negative'] else 'pay no tenant'}"
    )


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
    yield f"The matching has the total {claim.number('value')}."
    if claim.status == "optimal":
        extreme = "greatest" if claim["sense"] == "max" else "least"
        yield f"That is the {extreme} total over matchings."
    if claim["relaxation"] is not None:
        every = "Every" if claim["relaxation_is_matching"] else "Not every"
        yield (
            f"Program (5) without integrality has the value {claim.number('relaxation')}."
            f" {every} term of its stated solution is a matching."
        )


def _paper_algorithm(claim: Claim) -> Sentences:
    """Yield the sentences for a `paper-algorithm` claim."""
    program = "Utilitarian LP (1), with centro-symmetric permutations of pairs as its columns,"
    if claim.status == "infeasible":
        yield f"{program} is infeasible."
    else:
        yield f"{program} has the optimum {claim.number('value')}."
    yield "This says nothing about lotteries."


SAY: dict[str, Callable[[Claim], Sentences]] = {
    "solve": _solve,
    "verify": _verify,
    "subsidy": _money,
    "rent": _money,
    "decompose": _decompose,
    "pairs": _pairs,
    "paper-algorithm": _paper_algorithm,
}
