export interface AwsSettings {
  region: string;
  /** Overrides the endpoint of every service. */
  endpoint: string | undefined;
  credentials: { accessKeyId: string; secretAccessKey: string; sessionToken: string | undefined };
}

/** Reads the variables that Lambda sets. The credentials are valid for the instance's lifetime. */
export function readAwsSettings(): AwsSettings {
  const { env } = process;
  return {
    region: env.AWS_REGION ?? '',
    endpoint: env.AWS_ENDPOINT_URL,
    credentials: {
      accessKeyId: env.AWS_ACCESS_KEY_ID ?? '',
      secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? '',
      sessionToken: env.AWS_SESSION_TOKEN,
    },
  };
}

/** The domains of the AWS partitions outside amazonaws.com, by region prefix. */
const DOMAINS = {
  'cn-': 'amazonaws.com.cn',
  'eusc-': 'amazonaws.eu',
  'us-iso-': 'c2s.ic.gov',
  'us-isob-': 'sc2s.sgov.gov',
  'us-isof-': 'csp.hci.ic.gov',
  'eu-isoe-': 'cloud.adc-e.uk',
};

export function resolveEndpoint(service: string, { region, endpoint }: AwsSettings): URL {
  const [, domain = 'amazonaws.com'] = Object.entries(DOMAINS).find(([prefix]) => region.startsWith(prefix)) ?? [];
  return new URL(endpoint ?? `https://${service}.${region}.${domain}`);
}
