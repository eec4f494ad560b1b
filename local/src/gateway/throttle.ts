import type { Spec } from '../program/deployment.ts';

/** Keeps a token bucket for each route. The returned function takes a token, or returns false if there is none. */
export function createStageThrottle(
  stage: Spec<'apigatewayv2/stage' | 'websocket/stage'>,
): (routeKey: string) => boolean {
  const buckets = new Map<string, { tokens: number; updatedAt: number }>();
  return (routeKey) => {
    const limits = stage.routeSettings.find((settings) => settings.routeKey === routeKey) ?? stage.defaultRouteSettings;
    if (!limits) return true;
    const { throttlingRateLimit: rate, throttlingBurstLimit: burst } = limits;
    const now = performance.now();
    const bucket = buckets.get(routeKey) ?? { tokens: burst, updatedAt: now };
    const tokens = Math.min(burst, bucket.tokens + ((now - bucket.updatedAt) / 1000) * rate);
    const isAllowed = rate > 0 && tokens >= 1;
    buckets.set(routeKey, { tokens: isAllowed ? tokens - 1 : tokens, updatedAt: now });
    return isAllowed;
  };
}
