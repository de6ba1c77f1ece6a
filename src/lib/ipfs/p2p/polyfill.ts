// libp2p calls Promise.withResolvers, which Node 20 lacks. Import this before any part of it.
const promises = Promise as unknown as { withResolvers?: unknown };

promises.withResolvers ??= () => {
  const resolvers: Record<string, unknown> = {};
  resolvers.promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
  return resolvers;
};

export {};
