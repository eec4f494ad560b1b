import { Component, computed, inject, input } from '@angular/core';
import { CONFIG } from '../../../platform/config';
import { CopyField } from '../../../ui/copy-field';

/** The JSON configuration with which an MCP client uses `key`. */
@Component({
  selector: 'app-mcp-config',
  imports: [CopyField],
  template: '<app-copy-field label="For an MCP client" [value]="json()" />',
})
export class McpConfig {
  readonly key = input.required<string>();

  private readonly url = `${inject(CONFIG).apiUrl}/mcp`;
  protected readonly json = computed(() => {
    const todos = { type: 'http', url: this.url, headers: { Authorization: `Bearer ${this.key()}` } };
    return JSON.stringify({ mcpServers: { todos } }, undefined, 2);
  });
}
