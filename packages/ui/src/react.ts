/** What a scene or a library gets from `react`: the hooks, on this package's reconciler. */
export {
  createElement,
  type FC,
  Fragment,
  type PropsWithChildren,
  type ReactElement,
  type ReactNode
} from './element.js'
export {
  type Context,
  createContext,
  type DependencyList,
  type Dispatch,
  memo,
  type SetStateAction,
  useCallback,
  useContext,
  useEffect,
  useEffect as useLayoutEffect,
  useMemo,
  useReducer,
  useRef,
  useState
} from './hooks.js'
