import type { Routes } from '@angular/router';
import { TodosPage } from '../features/list/todos-page';

export const PAGE_ROUTES: Routes = [
  { path: '', title: 'Todos', component: TodosPage },
  {
    path: 'archive',
    title: 'Archive',
    loadComponent: async () => (await import('../features/archive/archive-page')).ArchivePage,
  },
  {
    path: 'trash',
    title: 'Trash',
    loadComponent: async () => (await import('../features/trash/trash-page')).TrashPage,
  },
  {
    path: 'transfer',
    title: 'Import and export',
    loadComponent: async () => (await import('../features/transfer/transfer-page')).TransferPage,
  },
  {
    path: 'settings',
    title: 'Settings',
    loadComponent: async () => (await import('../features/settings/settings-page')).SettingsPage,
  },
  {
    path: 'people',
    title: 'People',
    loadComponent: async () => (await import('../features/people/people-page')).PeoplePage,
  },
  {
    path: 'lists/new',
    title: 'New list',
    loadComponent: async () => (await import('../features/sharing/new-list-page')).NewListPage,
  },
  {
    path: 'lists/:id',
    title: 'Members',
    loadComponent: async () => (await import('../features/sharing/list-page')).ListPage,
  },
  {
    path: 'join',
    title: 'Invitation',
    loadComponent: async () => (await import('../features/sharing/join-page')).JoinPage,
  },
  {
    path: 'reminder',
    title: 'Reminder',
    loadComponent: async () => (await import('../features/reminders/notification-action-page')).NotificationActionPage,
  },
  { path: '**', redirectTo: '' },
];
