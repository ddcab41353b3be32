(* Sums of integers, and tables. *)
From Coq Require Import List PeanoNat ZArith Lia Permutation.
Import ListNotations.
Local Open Scope Z_scope.

Fixpoint total {A} (f : A -> Z) (l : list A) : Z :=
  match l with [] => 0 | a :: rest => f a + total f rest end.

Lemma total_le {A} (f g : A -> Z) l : (forall a, In a l -> f a <= g a) -> total f l <= total g l.
Proof. induction l; simpl; intros H; [lia | apply Z.add_le_mono; auto]. Qed.

Lemma total_eq {A} (f g : A -> Z) l : (forall a, In a l -> f a = g a) -> total f l = total g l.
Proof. induction l; simpl; intros H; f_equal; auto. Qed.

Lemma total_add {A} (f g : A -> Z) l : total (fun a => f a + g a) l = total f l + total g l.
Proof. induction l; simpl; lia. Qed.

Lemma total_sub {A} (f g : A -> Z) l : total (fun a => f a - g a) l = total f l - total g l.
Proof. induction l; simpl; lia. Qed.

Lemma total_mul {A} c (f : A -> Z) l : total (fun a => c * f a) l = c * total f l.
Proof. induction l; simpl; lia. Qed.

Lemma total_const {A} c (l : list A) : total (fun _ => c) l = Z.of_nat (length l) * c.
Proof. induction l; cbn [total length]; lia. Qed.

Lemma total_nonneg {A} (f : A -> Z) l : (forall a, In a l -> 0 <= f a) -> 0 <= total f l.
Proof. intros H. apply total_le in H. rewrite total_const in H. lia. Qed.

Lemma total_map {A B} (f : B -> Z) (g : A -> B) l : total f (map g l) = total (fun a => f (g a)) l.
Proof. induction l; simpl; lia. Qed.

Lemma total_permutation {A} (f : A -> Z) l l' : Permutation l l' -> total f l = total f l'.
Proof. induction 1; simpl; lia. Qed.

Lemma below i n : In i (seq 0 n) <-> (i < n)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma total_only i f n :
  total (fun k => if (i =? k)%nat then f k else 0) (seq 0 n) = if (i <? n)%nat then f i else 0.
Proof.
  induction n; [reflexivity|].
  rewrite seq_S, <- (total_permutation _ _ _ (Permutation_cons_append _ _)). simpl. rewrite IHn.
  destruct (Nat.eqb_spec i n), (Nat.ltb_spec i n), (Nat.ltb_spec i (S n)); subst; lia.
Qed.

Lemma total_except i f n : (i < n)%nat ->
  total (fun k => if (i =? k)%nat then 0 else f k) (seq 0 n) = total f (seq 0 n) - f i.
Proof.
  intros H%Nat.ltb_lt. pose proof (total_only i f n) as E. rewrite H in E.
  rewrite <- E, <- total_sub. apply total_eq. intros k _. destruct (i =? k)%nat; lia.
Qed.

Lemma total_counts f l n : (forall j, In j l -> j < n)%nat ->
  total f l = total (fun j => Z.of_nat (count_occ Nat.eq_dec l j) * f j) (seq 0 n).
Proof.
  induction l as [|a l IH]; intros H; [simpl; rewrite total_const; lia|]. simpl in H.
  pose proof (total_only a f n) as E. rewrite (proj2 (Nat.ltb_lt a n)) in E by auto.
  cbn [total count_occ]. rewrite <- E, IH, <- total_add by auto. apply total_eq. intros j _.
  destruct (Nat.eqb_spec a j), (Nat.eq_dec a j); lia.
Qed.

Definition least {A} (f : A -> Z) (l : list A) : Z :=
  match l with [] => 0 | a :: rest => fold_right (fun x low => Z.min (f x) low) (f a) rest end.

Lemma least_le {A} (f : A -> Z) l a : In a l -> least f l <= f a.
Proof.
  destruct l as [|first l]; [easy|]. simpl. induction l; simpl; intuition (subst; lia).
Qed.

(* The function f, with its values at the keys worked out once. *)
Definition stored {A} (keys : list nat) (f : nat -> A) : nat -> A :=
  let table := map (fun i => if existsb (Nat.eqb i) keys then Some (f i) else None)
                   (seq 0 (S (list_max keys))) in
  fun i => match nth i table None with Some a => a | None => f i end.

Lemma nth_seq {A} (f : nat -> A) n i d :
  nth i (map f (seq 0 n)) d = if (i <? n)%nat then f i else d.
Proof.
  destruct (Nat.ltb_spec i n).
  - rewrite (nth_indep _ d (f O)) by now rewrite map_length, seq_length.
    now rewrite map_nth, seq_nth.
  - apply nth_overflow. now rewrite map_length, seq_length.
Qed.

Lemma stored_eq {A} keys (f : nat -> A) i : stored keys f i = f i.
Proof. unfold stored. rewrite nth_seq. now destruct (_ <? _)%nat, (existsb (Nat.eqb i) keys). Qed.

(* A graph lists the items that each agent may get. *)
Definition graph := list (list nat).
Definition edges (G : graph) (i : nat) : list nat := nth i G [].
Definition on_edges {A} (G : graph) (f : nat -> nat -> A) : nat -> nat -> A :=
  stored (seq 0 (length G)) (fun i => stored (edges G i) (f i)).

Lemma on_edges_eq {A} G (f : nat -> nat -> A) i j : on_edges G f i j = f i j.
Proof. unfold on_edges. now rewrite !stored_eq. Qed.
