(* The theorems that an exported file applies to a decomposition. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Exactief Require Import Matrices Rationals.
Import ListNotations.
Local Open Scope Q_scope.

Definition is_permutation (N : nat) (f : list nat) : bool :=
  (length f =? N) && for_all_below N (fun v => existsb (Nat.eqb v) f).

Lemma is_permutation_sound N f : is_permutation N f = true -> permutation N f.
Proof.
  intros [Length%Nat.eqb_eq H]%andb_prop.
  assert (Onto : incl (seq 0 N) f).
  { intros v [_ Hv]%in_seq. now destruct
      (proj1 (existsb_exists _ _) (for_all_below_sound _ _ H v Hv))
      as (x & ? & ->%Nat.eqb_eq). }
  assert (Short : (length f <= length (seq 0 N))%nat) by (rewrite seq_length; lia).
  split; [easy |]. split; [exact (NoDup_incl_NoDup (seq_NoDup N 0) Short Onto) |].
  now intros v []%(NoDup_length_incl (seq_NoDup N 0) Short Onto)%in_seq.
Qed.

Definition is_convex (N : nat) (terms : mix) : bool :=
  forallb (fun t => Qle_bool 0 (fst t) && is_permutation N (snd t)) terms &&
    Qeq_bool (add_up terms fst) 1.

Theorem convex_mix N terms : is_convex N terms = true -> convex N terms.
Proof.
  intros [H One%Qeq_bool_iff]%andb_prop. rewrite add_up_eq in One. split; [| easy].
  rewrite forallb_forall in H. now intros w f [?%Qle_bool_iff ?%is_permutation_sound]%H%andb_prop.
Qed.

Theorem decomposed N T terms : is_convex N terms && for_all_below N (fun u =>
    let columns := map (fun t => (fst t, image (snd t) u)) terms in
    for_all_below N (fun v => Qeq_bool (T u v) (add_up columns (fun t =>
      if snd t =? v then fst t else 0))))
  = true -> decomposes N T terms.
Proof.
  intros [Convex%convex_mix H]%andb_prop. split; [easy |]. intros u v Hu Hv.
  pose proof (for_all_below_sound _ _ (for_all_below_sound _ _ H u Hu) v Hv) as ->%Qeq_bool_iff.
  rewrite add_up_eq. unfold over. now rewrite map_map.
Qed.

Theorem symmetric N terms : forallb (fun t => for_all_below N (fun u =>
  image (snd t) (N - 1 - u) =? N - 1 - image (snd t) u)%nat) terms = true -> cruse N terms.
Proof.
  rewrite forallb_forall. intros H w f Term%H u Hu.
  now apply Nat.eqb_eq, (for_all_below_sound _ _ Term).
Qed.

(* A centro-symmetric permutation of odd size keeps the centre in place. *)
Theorem odd_centre N T : (N =? 2 * Nat.div2 N + 1) &&
  negb (Qeq_bool (T (Nat.div2 N) (Nat.div2 N)) 1) = true ->
  ~ exists terms, decomposes N T terms /\ cruse N terms.
Proof.
  set (c := Nat.div2 N). clearbody c.
  intros [Odd%Nat.eqb_eq Centre%negb_true_iff%Qeq_bool_neq]%andb_prop
    (terms & [[_ One] Entries] & Cruse).
  apply Centre. rewrite Entries, <- One by lia. apply over_eq. intros [w f] Turn%Cruse.
  specialize (Turn c). replace (N - 1 - c)%nat with c in Turn by lia. simpl.
  destruct (Nat.eqb_spec (image f c) c); [easy | lia].
Qed.
