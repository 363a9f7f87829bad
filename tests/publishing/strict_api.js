// SCORM 1.2 with the standard's own limits. Like Moodle's, a commit sends only what has changed
// since the last try, takes a score as a number, and says "true" whatever becomes of it.
window.strictApi = (stored, send) => {
  const short = text => text.length <= 255;
  const score = text => /^\d{1,3}(\.\d+)?$/.test(text) && Number(text) <= 100;
  const writable = [
    [/^cmi\.suspend_data$/, text => text.length <= 4096],
    [/^cmi\.core\.score\.(raw|min|max)$/, score],
    [/^cmi\.core\.lesson_status$/, text => /^(passed|failed|completed|incomplete)$/.test(text)],
    [/^cmi\.core\.exit$/, text => /^(suspend|logout|time-out|)$/.test(text)],
    [/^cmi\.interactions\.\d+\.id$/, text => /^[!-~]{1,255}$/.test(text)],
    [/^cmi\.interactions\.\d+\.type$/, text => text === 'fill-in'],
    [/^cmi\.interactions\.\d+\.student_response$/, short]
  ];
  const values = { ...stored };
  const tried = { ...stored };
  const count = () => Object.keys(values).filter(name => /interactions.*\.id$/.test(name)).length;
  let isOpen = false;
  const refuse = why => (send({ refused: why }), 'false');
  const commit = () => {
    const changed = Object.entries(values).filter(([name, value]) => tried[name] !== value);
    Object.assign(tried, values);
    send({ values: Object.fromEntries(changed) });
    return 'true';
  };
  return {
    LMSInitialize: () => (isOpen ? refuse('initialized twice') : String((isOpen = true))),
    LMSGetValue: name => {
      if (name === 'cmi.interactions._count') {
        return String(count());
      }
      return isOpen && !name.includes('interactions') ? (values[name] ?? '') : (refuse(name), '');
    },
    LMSSetValue: (name, value) => {
      const isValid = writable.find(([pattern]) => pattern.test(name))?.[1](value);
      if (!isOpen || !isValid || Number(/\d+/.exec(name)?.[0] ?? 0) > count()) {
        return refuse(`${name} = ${value}`);
      }
      values[name] = name.includes('score') ? String(Number(value)) : value;
      return 'true';
    },
    LMSCommit: () => (isOpen ? commit() : refuse('a commit outside the session')),
    LMSFinish: () => (isOpen ? ((isOpen = false), commit()) : refuse('finished twice')),
    LMSGetLastError: () => '0'
  };
};
