import { type Channel, Delivery, NewSubscription, REQUIRED, Subscription } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import { ApiError, invalid, notFound } from '../../platform/api-error.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import { buildListReply, createInMemoryListing } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import {
  type DeliveryItem,
  getDeliveryRange,
  getSubscriptionRange,
  type SubscriptionItem,
} from '../../platform/items/notifications.ts';
import { pickPublicFields } from '../../platform/public-fields.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { buildSlotIdCondition, deleteFromSlot, getFromSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import { validateAddress } from './channels/address.ts';
import { createVapidKeyLoader } from './channels/vapid.ts';
import { verifyConfirmationCode } from './confirmation.ts';
import { scheduleImmediateRetry, scheduleOutboxJob } from './deliveries/outbox.ts';
import { saveSubscription } from './subscribe.ts';

type SubscriptionRouteName =
  | 'createSubscription'
  | 'listSubscriptions'
  | 'updateSubscription'
  | 'deleteSubscription'
  | 'confirmSubscription'
  | 'listDeliveries'
  | 'retryDelivery'
  | 'listChannels'
  | 'getPushKey';

export function createSubscriptionRoutes(
  table: Table,
  channels: readonly Channel[],
  allowHosts: readonly string[],
): Handlers<SubscriptionRouteName> {
  const getVapidKey = createVapidKeyLoader(table);

  async function requireSubscription(userId: string, id: string): Promise<SubscriptionItem> {
    const item = await getFromSlot(table, getSubscriptionRange(userId), id);
    if (!item) throw notFound('subscription');
    return item;
  }

  /** Any other channel's address has been confirmed, or belongs to a browser. */
  function assertValidNewAddress({ channel }: SubscriptionItem, address: string): void {
    rejectReplacementCharacters({ address });
    const addressError =
      channel === 'webhook'
        ? validateAddress({ channel, address }, allowHosts)
        : 'can be changed only for a webhook; create a new subscription';
    if (addressError) throw invalid({ address: addressError });
  }

  return {
    async createSubscription(request, { userId }) {
      const input = parseRequestBody(request);
      rejectReplacementCharacters(input);
      const { channel } = input;
      if (!channels.includes(channel)) throw invalid({ channel: `${channel} is not set up on this deployment` });
      const addressError = validateAddress(input, allowHosts);
      if (addressError) throw invalid({ address: addressError });
      return json(201, pickPublicFields(NewSubscription, await saveSubscription(table, userId, input)));
    },

    async listSubscriptions(request, caller) {
      const query = parseRequestQuery(request);
      const items = await table.queryAll(getSubscriptionRange(caller.userId));
      return buildListReply(
        request,
        caller,
        query,
        createInMemoryListing(items.map((item) => pickPublicFields(Subscription, item))),
      );
    },

    async updateSubscription(request, { userId }) {
      const item = await requireSubscription(userId, getPathParameter(request, 'id'));
      const { events, address } = parseRequestBody(request);
      if (!events && address === undefined) throw invalid({ events: REQUIRED });
      const set: Patch<SubscriptionItem> = events ? { events: [...new Set(events)] } : {};
      const isNewAddress = address !== undefined && (item.channel === 'webhook' || address !== item.address);
      if (isNewAddress) assertValidNewAddress(item, address);
      const updated = await table.update(item, {
        set: isNewAddress ? { ...set, address, status: 'active' } : set,
        when: buildSlotIdCondition(item.id),
      });
      // The circuit breaker's state describes the previous receiver.
      if (isNewAddress) await scheduleOutboxJob(table, item, Date.now(), { flow: null });
      if (!updated) throw notFound('subscription');
      return json(200, pickPublicFields(Subscription, updated));
    },

    async deleteSubscription(request, { userId }) {
      const id = getPathParameter(request, 'id');
      if (!(await deleteFromSlot(table, getSubscriptionRange(userId), id))) throw notFound('subscription');
      return empty(204);
    },

    async confirmSubscription(request, { userId }) {
      const subscription = await requireSubscription(userId, getPathParameter(request, 'id'));
      const { code } = parseRequestBody(request);
      const confirmed =
        subscription.status === 'pending' ? await verifyConfirmationCode(table, subscription, code) : subscription;
      if (!confirmed) throw notFound('subscription');
      return json(200, pickPublicFields(Subscription, confirmed));
    },

    async listDeliveries(request, caller) {
      const query = parseRequestQuery(request);
      const range = getDeliveryRange(await requireSubscription(caller.userId, getPathParameter(request, 'id')));
      return buildListReply(request, caller, query, {
        loadPages: (slice) => table.query(range, { ...slice, descending: true }),
        getPosition: (item: DeliveryItem) => item.id,
        toItem: (item) => pickPublicFields(Delivery, item),
      });
    },

    async retryDelivery(request, { userId }) {
      const subscription = await requireSubscription(userId, getPathParameter(request, 'id'));
      if (subscription.status === 'disabled') {
        throw new ApiError(
          'subscription_inactive',
          'The receiver answered 410, which disabled this subscription. Save its address again, or create a new one.',
        );
      }
      const item = await scheduleImmediateRetry(table, subscription, getPathParameter(request, 'deliveryId'));
      if (!item) throw notFound('delivery');
      return json(202, pickPublicFields(Delivery, item));
    },

    async listChannels() {
      return json(200, { channels });
    },

    async getPushKey() {
      return json(200, { publicKey: (await getVapidKey()).publicKey });
    },
  };
}
