"""What the site stores in a browser: doing some work, reading the storage, and putting it back."""

import json

from browser import expect
from lesson.view import answer_everything, box, checked, press
from promises.folders import FAILING, LESSON
from support import POST_TEST

from ratestd_helpers import keys

FORMAT = 1
ORIGIN = "https://ratestd.example"  # stands for the server, whose port differs in each run

READ = """async () => {
  const result = request => new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  const databases = {};
  const caches = [];
  for (const { name, version } of await indexedDB.databases()) {
    if (/^.?ratestd (bytecode|made)/.test(name)) {
      caches.push(name); // it is large, and the site makes it again
      continue;
    }
    const database = await result(indexedDB.open(name));
    const stores = {};
    for (const each of database.objectStoreNames) {
      const store = database.transaction(each).objectStore(each);
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()].map(result));
      stores[each] = Object.fromEntries(keys.map((key, n) => [key, values[n]]));
    }
    databases[name] = { version, stores };
    database.close();
  }
  return { indexedDB: databases, caches, localStorage: { ...localStorage } };
}"""

WRITE = """async stored => {
  for (const [key, value] of Object.entries(stored.localStorage)) {
    localStorage.setItem(key, value);
  }
  for (const [name, { version, stores }] of Object.entries(stored.indexedDB)) {
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => {
      for (const [each, entries] of Object.entries(stores)) {
        const store = opening.result.createObjectStore(each);
        Object.entries(entries).forEach(([key, value]) => store.put(value, key));
      }
    };
    await new Promise((resolve, reject) => {
      opening.onsuccess = resolve;
      opening.onerror = () => reject(opening.error);
    });
    opening.result.close();
  }
}"""

# The text in each box, and the options that are ticked.
ANSWERS = """inputs => {
  const answers = {};
  for (const { name, type, value, checked } of inputs) {
    if (name && value && (type === 'text' || checked)) {
      (answers[name] ??= []).push(value);
    }
  }
  return answers;
}"""


def work(visit, saved_work):
    """Work on the site, and save it all to this file. Return the storage, and what pages showed."""
    page = visit.start()
    press(page, "Got it")
    visit.go_to(POST_TEST)
    answer_everything(page, keys.paper(POST_TEST), "read", **FAILING)
    press(page, "Finish, and show my score")
    retake = page.get_by_role("link", name="Take the test again")
    expect(retake).to_be_visible()
    pages = [_shown(page)]
    retake.click()
    page.wait_for_url("**retake*")
    expect(box(page, "version")).to_have_count(1)
    checked(page, "test_4a", "read", test_4a="b")
    expect(page.locator(".rs-saved")).to_have_text("Saved")
    pages.append(_shown(page))

    visit.go_to(LESSON)
    checked(page, "closest_standard", "right", closest_standard="b")
    checked(page, "needed_inputs", "right", needed_inputs="b, e")
    checked(page, "arizona_55_64", "right", arizona_55_64="92,650 × 0.0175")
    checked(page, "alaska_adjusted", "mistake", alaska_adjusted="5.8")
    press(page, "New problem")
    checked(page, "practice", "wrong", my_answer="123.456")
    expect(page.locator(".rs-saved")).to_have_text("Saved")
    visit.download("Save all my work", saved_work)

    box(page, "arizona_adjusted").fill("9.32")  # which is not in the zip
    problem = page.get_by_role("region", name="Practice").locator("td").all_text_contents()
    pages.append(_shown(page) | {"practice": problem})

    origin = _leave(visit)
    site = {"format": FORMAT, "site": visit.address, "pages": pages, **page.evaluate(READ)}
    return json.loads(json.dumps(site).replace(origin, ORIGIN))


def _shown(page):
    answers = page.locator("form[data-question] input").evaluate_all(ANSWERS)
    return {"address": page.url, "answers": answers}


def _leave(visit):
    """Go to a page of the same server that runs none of the site's scripts. Return its origin."""
    visit.page.goto("/".join(visit.address.split("/")[:3]))
    return visit.page.evaluate("location.origin")


def put_back(visit, frozen):
    """Give a new browser this storage. Return it with the addresses of today's server."""
    stored = json.loads(json.dumps(frozen).replace(ORIGIN, _leave(visit)))
    assert (stored["format"], stored["site"]) == (FORMAT, visit.address)
    visit.page.evaluate(WRITE, stored)
    return stored


def expect_answers(page, answers):
    for name, values in answers.items():
        expect(box(page, name).first).to_be_attached()
        if box(page, name).first.get_attribute("type") == "text":
            expect(box(page, name)).to_have_value(*values)
        else:
            for value in values:
                expect(page.locator(f'input[name="{name}"][value="{value}"]')).to_be_checked()
