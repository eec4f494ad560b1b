import { WebSocket } from 'ws';

/** Resolves to an open socket that records its messages and close code, or to a failed handshake's status. */
export function openSocket(url) {
  const socket = Object.assign(new WebSocket(url), { messages: [], closeCode: undefined });
  socket.on('message', (data) => socket.messages.push(String(data)));
  socket.on('close', (code) => Object.assign(socket, { closeCode: code }));
  return new Promise((resolve, reject) => {
    socket.on('open', () => resolve(socket)).on('error', reject);
    socket.on('unexpected-response', (_, response) => resolve(response.resume().statusCode));
  });
}

/** Resolves once all messages in flight, in both directions, have arrived. */
export function flushSocket(socket) {
  return new Promise((resolve) =>
    socket.closeCode ? resolve() : socket.once('pong', resolve).once('close', resolve).ping(),
  );
}
