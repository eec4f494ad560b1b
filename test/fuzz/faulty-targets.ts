/** Creates a target that calls `triggerFault` only for inputs of over 100 characters that contain "((". */
function createFaultyTarget(triggerFault) {
  return {
    read: (text) => text.length > 100 && text.includes('((') && triggerFault(text),
    samples: ['a ( b'],
    size: 16_000,
  };
}

export const TARGETS = {
  throws: createFaultyTarget((text) => JSON.parse(text)),
  hangs: createFaultyTarget((text) => /^(.+)+\n\n\n/s.test(text)),
  'is-quadratic': createFaultyTarget((text) => /\(+\n\n\n/.test(text)),
  'exhausts-memory': createFaultyTarget((text) => Array.from({ length: 10_000 }, () => [...text.padEnd(100_000)])),
};
