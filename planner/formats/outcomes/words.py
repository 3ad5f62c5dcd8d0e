"""An image's outcome in people's words."""

import re
import unicodedata
from typing import Literal

from planner.scenario.plan import Outcome

_PHRASES: dict[Outcome | Literal["pending"], str] = {
    "taken": "taken|acquired|ok|okay|done|complete|completed|success|successful|succeeded|collected|captured|imaged|"
    "delivered|accepted|validated|fulfilled|good|clear|cloud free|cloudfree|no cloud|no clouds|not cloudy|"
    "знято|виконано|отримано|прийнято|успішно|ок|снято|отснято|выполнено|получено|принято|успешно",
    "cloudy": "cloudy|cloud|clouds|clouded|clouded out|too cloudy|cloud cover|cloud covered|overcast|weather|haze|hazy|"
    "хмарно|хмарність|хмари|облачно|облачность|облака",
    "failed": "failed|fail|failure|rejected|missed|lost|aborted|cancelled|canceled|error|anomaly|unsuccessful|nok|ko|"
    "bad|unusable|no data|no image|skipped|збій|відхилено|скасовано|брак|помилка|сбой|отклонено|отменено|ошибка",
    "pending": "pending|planned|scheduled|tasked|open|in progress|waiting|not yet|tbd|заплановано|запланировано",
}
_MEANINGS = {phrase: meaning for meaning, phrases in _PHRASES.items() for phrase in phrases.split("|")}
_NOT_TAKEN = "taken|acquired|ok|done|completed|successful|collected|captured|imaged|accepted|fulfilled"
_MEANINGS |= {f"not {word}": "failed" for word in _NOT_TAKEN.split("|")}
_MEANINGS |= {f"не {word}": "failed" for word in _PHRASES["taken"].split("|") if not word.isascii()}
_BETWEEN = re.compile(r"[,;:/()\[\]–—]|\s-\s|\b(?:due to|because of|but|for|by)\b")


def outcome_of(text: str) -> Outcome | None:
    """None if it is not yet known. Raises `ValueError` for words that could mean either."""
    parts = _BETWEEN.split(unicodedata.normalize("NFKC", text).casefold())
    phrases = [phrase for part in parts if (phrase := " ".join(re.findall(r"[^\W_]+|\?", part)))]
    meanings = [_MEANINGS.get(phrase) for phrase in phrases]
    if not text.strip("-–— ") or set(meanings) == {"pending"}:
        return None
    # Anything may follow bad news, as its cause. After good news it might be a reservation.
    is_plain = None not in meanings and "pending" not in meanings
    if meanings and (is_plain or (meanings[0] in ("cloudy", "failed") and "taken" not in meanings)):
        return "cloudy" if "cloudy" in meanings else "failed" if "failed" in meanings else "taken"
    raise ValueError(f"{text!r} is not an outcome like taken, cloudy or failed")
